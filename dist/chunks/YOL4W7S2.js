import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
function u(n,l=0,t=n.length){let r=n.slice(l,t),e=0;for(let i=r.indexOf(`
`);i!==-1;i=r.indexOf(`
`,i+1))e++;return e}async function*f(n,l){let t,r,e="";for await(let i of n){if(r??=l?.test(i)??!1,r){yield i;continue}let c=e+i;e=c.endsWith("\r")?"\r":"";let s=e?c.slice(0,-1):c;t??=o(s),yield t&&s.includes("\r")?s.replace(t,`
`):s}e&&(yield`
`)}function g(n){return n.replace(o(n)??d,`
`)}var d=/\r\n/g;function o(n){return n.includes(`
`)?d:n.includes("\r")?/\r\n?/g:void 0}export{u as a,f as b,g as c};
