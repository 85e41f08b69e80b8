import { expect, test } from 'vitest';
import { pool } from './database.js';

test.each(['travel', 'rent'])('%s is the third account', async (owner) => {
  const { rows } = await pool.query('INSERT INTO account (owner) VALUES ($1) RETURNING id', [owner]);
  expect(rows).toEqual([{ id: 3 }]);
});
