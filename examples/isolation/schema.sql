CREATE TABLE account (
  id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  owner text NOT NULL UNIQUE,
  balance int NOT NULL DEFAULT 0 CHECK (balance >= 0)
);
