<!-- The results of a relay race. -->
<asl:active-schema xmlns:asl="http://ns.inria.org/active-schema"
                   xmlns:xcl="http://ns.inria.org/active-tags/xcl"
                   xmlns:xs="http://www.w3.org/2001/XMLSchema-datatypes">

  <!-- "1.5km" or "900m". Its value is in metres. -->
  <asl:type name="distance" base="xs:decimal">
    <asl:choice>
      <asl:text value="m"/>
      <asl:text value="km">
        <asl:interim><xcl:update referent="{ $asl:data }" operand="{ $asl:data * 1000 }"/></asl:interim>
      </asl:text>
    </asl:choice>
    <asl:assert test="{ $asl:data > 0 }" message="A distance must be above zero."/>
  </asl:type>

  <asl:element name="race" root="always">
    <asl:attribute name="day" ref-type="xs:date"/>
    <xcl:set name="legs" scope="global" value="{ count(leg) }"/>
    <asl:sequence>
      <asl:element ref-elem="leg" min-occurs="2" max-occurs="unbounded"/>
      <asl:element ref-elem="team" max-occurs="unbounded"/>
    </asl:sequence>
  </asl:element>

  <asl:element name="leg" root="never">
    <asl:attribute name="name"/>
    <asl:attribute name="length" ref-type="distance"/>
  </asl:element>

  <!-- A team has one runner for each leg, unless it retired. Then it has a reason. -->
  <asl:element name="team" root="never">
    <asl:attribute name="name"/>
    <asl:attribute name="retired" ref-type="xs:boolean" default="false"/>
    <xcl:if test="{ value(@retired) }">
      <xcl:then>
        <asl:element ref-elem="runner" min-occurs="0" max-occurs="{ $legs }"/>
        <asl:element ref-elem="reason"/>
      </xcl:then>
      <xcl:else>
        <asl:element ref-elem="runner" min-occurs="{ $legs }" max-occurs="{ $legs }"/>
      </xcl:else>
    </xcl:if>
  </asl:element>

  <asl:element name="runner" root="never">
    <asl:attribute name="time" ref-type="xs:duration"/>
    <asl:text/>
  </asl:element>

  <asl:element name="reason" root="never"><asl:text/></asl:element>
</asl:active-schema>
