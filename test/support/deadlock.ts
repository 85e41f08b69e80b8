const attempt = (first: number, second: number, pause: string) =>
  `dbrig sql "begin; update accounts set balance = balance - 1 where id = ${first}; ` +
  `${pause}; update accounts set balance = balance + 1 where id = ${second}; commit"`;

/** Each transaction takes one row, waits until the other has taken its own, and then wants that. */
const MEETINGS = {
  postgres: (own: number) =>
    `select pg_advisory_lock(${own}); do \\$\\$ begin while (select count(*) from pg_locks where locktype = 'advisory') < 2 ` +
    'loop perform pg_sleep(0.01); end loop; end \\$\\$',
  mysql: (own: number) => `do get_lock('at${own}', 0); call meet('at${3 - own}')`,
};

export const MEET = `delimiter //
create procedure meet(other char(3)) begin while is_free_lock(other) do do sleep(0.01); end while; end//`;

/** A shell script after which one of two transactions has lost a deadlock. */
export function deadlockScript(dialect: keyof typeof MEETINGS) {
  return `${attempt(1, 2, MEETINGS[dialect](1))} &\n${attempt(2, 1, MEETINGS[dialect](2))} || :\nwait || :`;
}
