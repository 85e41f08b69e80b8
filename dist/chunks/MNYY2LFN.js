import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as r}from"./TZEZFFSS.js";var e=class extends r{},d=class extends e{};export{e as a,d as b};
