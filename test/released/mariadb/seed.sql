CREATE TABLE things (id int PRIMARY KEY, note text, amount decimal(20, 4), ratio double, flag bit(1), day date,
  moment datetime(3), data blob, doc json, kind enum('a', 'b'));
INSERT INTO things VALUES
  (1, 'é😀 "a",\n<b>\t\\ ', 1234567890123456.7891, 0.1, 1, '2024-02-29', '2024-01-02 03:04:05.678', x'00ff', '{"a": [1, null]}', 'b'),
  (2, '', 0, -1e300, 0, NULL, NULL, '', 'null', 'a'),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO things (id, note) VALUES (4, '[null]'), (5, 'null'), (6, '[DAY,NOW]'), (7, 'RAW=now()'), (8, 'regex:a+'), (9, '007'), (10, '[now]'), (11, 'js:1');
