CREATE TABLE things (id int PRIMARY KEY, note text, amount numeric(20, 4), ratio float8, flag boolean, day date,
  moment timestamptz, data bytea, doc jsonb, tags text[]);
INSERT INTO things VALUES
  (1, E'é😀 "a",\n<b>\t\\ ', 1234567890123456.7891, 0.1, true, '2024-02-29', '2024-01-02 03:04:05.678+00', '\x00ff', '{"a": [1, null]}', '{a,"b c",NULL}'),
  (2, '', 0, 'NaN', false, NULL, NULL, '', 'null', '{}'),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO things (id, note) VALUES (4, '[null]'), (5, 'null'), (6, '[DAY,NOW]'), (7, 'RAW=now()'), (8, 'regex:a+'), (9, '007'), (10, '[now]'), (11, 'js:1');
