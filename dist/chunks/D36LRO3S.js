import{createRequire as __requireFrom}from'node:module';const require=__requireFrom(import.meta.url);
var e=["plain","flyway","golang-migrate","dbmate","goose","prisma","drizzle","diesel","sqlx","atlas","sql-migrate","node-pg-migrate","postgrator","pop","sqitch"];export{e as a};
