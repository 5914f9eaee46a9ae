-- For c/sqlite.c: fills a table and its index, and then looks rows up in a scattered order.
CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INTEGER, note TEXT);
CREATE INDEX by_customer ON orders (customer);

WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000)
INSERT INTO orders SELECT i, i * 7919 % 500, printf('%.200c', 'x') FROM n;

SELECT count(*), sum(length(note)) FROM orders INDEXED BY by_customer WHERE customer >= 0;
