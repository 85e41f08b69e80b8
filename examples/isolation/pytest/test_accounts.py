import pytest


@pytest.mark.parametrize("owner", ["travel", "rent", "gifts"])
def test_a_new_account_is_the_third(connection, owner):
    added = connection.execute("INSERT INTO account (owner) VALUES (%s) RETURNING id", [owner])
    assert added.fetchone() == (3,)


@pytest.mark.parametrize("amount", [60, 80, 100])
def test_the_balance_can_be_spent(connection, amount):
    spent = connection.execute("UPDATE account SET balance = balance - %s WHERE id = 1 RETURNING balance", [amount])
    assert spent.fetchone() == (100 - amount,)
