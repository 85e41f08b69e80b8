// `dbrig sql` stands in for a driver, so that this runs with nothing installed. Yours would connect to DATABASE_URL.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';

const query = (sql) => JSON.parse(execFileSync('dbrig', ['sql', '--json', sql], { stdio: 'pipe' }));

const sales = query('SELECT * FROM sales ORDER BY total DESC');
console.table(sales);
assert.deepEqual(sales, [
  { company: 'Example Café', city: 'Lisbon', orders: '2', total: '198.00' },
  { company: 'Sample Bakery', city: 'Malmö', orders: '1', total: '49.00' },
]);

// New ids follow those of the fixtures.
assert.deepEqual(query('SELECT place_order(customer => 2, product => 3, amount => 2) AS id'), [{ id: '5' }]);
assert.throws(() => query('SELECT place_order(customer => 1, product => 3, amount => 1)'), /products_stock_check/);

console.log('The totals are right, an order can be placed, and stock cannot be oversold.');
