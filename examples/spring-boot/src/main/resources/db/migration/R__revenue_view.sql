CREATE OR REPLACE VIEW revenue AS
SELECT product.name, sum(purchase.quantity * product.price) AS total
FROM purchase
JOIN product ON product.id = purchase.product_id
GROUP BY product.name;
