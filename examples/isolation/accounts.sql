INSERT INTO account (owner, balance) VALUES ('checking', 100), ('savings', 500);
