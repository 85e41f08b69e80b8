<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE dataset [
  <!ELEMENT dataset (things*)>
  <!ELEMENT things EMPTY>
  <!ATTLIST things id CDATA #IMPLIED note CDATA #IMPLIED amount CDATA #IMPLIED ratio CDATA #IMPLIED flag CDATA #IMPLIED day CDATA #IMPLIED moment CDATA #IMPLIED data CDATA #IMPLIED doc CDATA #IMPLIED tags CDATA #IMPLIED>
]>
<dataset>
  <things id="1" note="é😀 &quot;a&quot;,&#10;&lt;b&gt;&#9;\ " amount="1234567890123456.7891" ratio="0.1" flag="true" day="2024-02-29" moment="2024-01-02 03:04:05.678 +0000" data="AP8=" doc="{&quot;a&quot;: [1, null]}" tags="{a,&quot;b c&quot;,NULL}"/>
  <things id="2" note="" amount="0.0000" ratio="NaN" flag="false" data="" doc="null" tags="{}"/>
  <things id="3"/>
  <things id="4" note="&#91;null]"/>
  <things id="5" note="null"/>
  <things id="6" note="[DAY,NOW]"/>
  <things id="7" note="RAW=now()"/>
  <things id="8" note="regex:a+"/>
  <things id="9" note="007"/>
  <things id="10" note="[now]"/>
  <things id="11" note="js:1"/>
</dataset>
