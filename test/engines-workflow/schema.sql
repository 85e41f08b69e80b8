CREATE TABLE account (
  id int PRIMARY KEY,
  owner varchar(20) NOT NULL,
  balance decimal(10, 2) NOT NULL
);
