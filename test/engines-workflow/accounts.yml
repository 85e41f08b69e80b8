account:
  - { id: 1, owner: checking, balance: 100.50 }
  - { id: 2, owner: épargne, balance: 500 }
