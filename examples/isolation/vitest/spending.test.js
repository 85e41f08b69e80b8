import { expect, test } from 'vitest';
import { pool } from './database.js';

test.each([60, 100])('%i can be spent', async (amount) => {
  const { rows } = await pool.query('UPDATE account SET balance = balance - $1 WHERE id = 1 RETURNING balance', [
    amount,
  ]);
  expect(rows).toEqual([{ balance: 100 - amount }]);
});
