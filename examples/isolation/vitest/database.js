import pg from 'pg';
import { afterAll, beforeEach } from 'vitest';

const url = new URL(process.env.DATABASE_URL);
url.pathname += `_${process.env.VITEST_POOL_ID}`;

export const pool = new pg.Pool({ connectionString: url.href });

beforeEach(() => pool.query('CALL dbrig_reset()'));
afterAll(() => pool.end());
