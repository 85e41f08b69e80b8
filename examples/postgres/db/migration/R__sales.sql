CREATE OR REPLACE VIEW sales AS
SELECT c.company, c.address ->> 'city' AS city, count(DISTINCT o.id) AS orders, sum(l.quantity * p.price) AS total
FROM customers c
JOIN orders o ON o.customer_id = c.id AND o.status <> 'cancelled'
JOIN order_lines l ON l.order_id = o.id
JOIN products p ON p.id = l.product_id
GROUP BY c.id;
