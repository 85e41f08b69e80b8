import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{StringDecoder as c}from"node:string_decoder";var o=2**22;async function*l(t){let r=new c,e="";for await(let s of t){let n=r.write(s),i=n.lastIndexOf(`
`)+1||(e.length>o?n.lastIndexOf(" ")+1||n.length:0);i>0&&(yield e+n.slice(0,i)),e=i>0?n.slice(i):e+n}yield e+r.end()}async function d(t,r){let e="";for await(let s of t?l(t):[])e=(e+s).slice(-r);return e}export{l as a,d as b};
