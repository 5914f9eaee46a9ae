-- Fills two tables, indexes them, and asks what a shop would: joins, groups, sorts and updates.
CREATE TABLE customers(id INTEGER PRIMARY KEY, name TEXT, town TEXT);
CREATE TABLE orders(id INTEGER PRIMARY KEY, customer INTEGER, item TEXT, price INTEGER);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100 * ROUNDS)
  INSERT INTO customers SELECT i, printf('name%d', i * 7919 % 10007), 'town' || (i % 53) FROM n;
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1000 * ROUNDS)
  INSERT INTO orders
  SELECT i, 1 + i * 104729 % (100 * ROUNDS), 'item' || (i * 31 % 997), i * 17 % 500 FROM n;
CREATE INDEX by_customer ON orders(customer);
CREATE INDEX by_item ON orders(item, price);
SELECT town, count(*), sum(price) FROM customers JOIN orders ON customer = customers.id
  GROUP BY town ORDER BY 3 DESC, 1 LIMIT 3;
UPDATE orders SET price = price + 1 WHERE item LIKE '%7%';
SELECT item, max(price), count(DISTINCT customer) FROM orders GROUP BY item ORDER BY 3, 1 LIMIT 3;
DELETE FROM orders WHERE price % 3 = 0;
SELECT count(*), sum(length(name)) FROM customers
  WHERE (SELECT sum(price) FROM orders WHERE customer = customers.id) > 1500;
