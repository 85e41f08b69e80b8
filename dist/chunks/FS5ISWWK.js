import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
import{a as e}from"./TZEZFFSS.js";var t=class extends e{};export{t as a};
