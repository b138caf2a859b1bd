<?xml version="1.0" encoding="UTF-8"?>
<!-- Comments and layout survive the edit. -->
<config>
  <server host="localhost" port="8080"/>
  <debug>true</debug>
  <greeting><![CDATA[<b>Hello</b>]]></greeting>
</config>
