things:
  - id: 1
    note: "é😀 \"a\",\n<b>\t\\ "
    amount: 1234567890123456.7891
    ratio: 0.1
    flag: true
    day: "2024-02-29"
    moment: "2024-01-02 03:04:05.678 +0000"
    data: "0x00ff"
    doc: {"a":[1,null]}
    tags: "{a,\"b c\",NULL}"
  - id: 2
    note: ""
    amount: 0.0000
    ratio: NaN
    flag: false
    day: null
    moment: null
    data: "0x"
    doc: "null"
    tags: "{}"
  - id: 3
    note: null
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 4
    note: "[null]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 5
    note: "null"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 6
    note: "[DAY,NOW]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 7
    note: "RAW=now()"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 8
    note: "regex:a+"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 9
    note: "007"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 10
    note: "[now]"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
  - id: 11
    note: "js:1"
    amount: null
    ratio: null
    flag: null
    day: null
    moment: null
    data: null
    doc: null
    tags: null
