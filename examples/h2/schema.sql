CREATE TABLE products (id INTEGER PRIMARY KEY, name VARCHAR(80) NOT NULL);
INSERT INTO products VALUES (1, 'Crème brûlée'), (2, 'Tea');
