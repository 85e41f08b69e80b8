things:
  - id: 1
    note: "é😀 \"a\",\n<b>\t\\ "
    amount: 1234567890123456.7891
    ratio: 0.1
    flag: 1
    day: "2024-02-29"
    moment: "2024-01-02 03:04:05.678"
    data: "0x00ff"
    doc: "{\"a\": [1, null]}"
    kind: b
  - id: 2
    note: ""
    amount: 0.0000
    ratio: -1e300
    flag: 0
    day: null
    moment: null
    data: "0x"
    doc: "null"
    kind: a
  - id: 3
    note: null
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 4
    note: "[null]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 5
    note: "null"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 6
    note: "[DAY,NOW]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 7
    note: "RAW=now()"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 8
    note: "regex:a+"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 9
    note: "007"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 10
    note: "[now]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
  - id: 11
    note: "js:1"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    kind: null
