<?xml version="1.0" encoding="UTF-8"?>
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="http://ns.inria.org/active-schema" uri="asl.xsd"/>
  <uri name="http://ns.inria.org/active-tags/exp" uri="exp.xsd"/>
  <uri name="http://ns.inria.org/active-tags/io" uri="io.xsd"/>
  <uri name="http://ns.inria.org/active-tags/rdbms" uri="rdbms.xsd"/>
  <uri name="http://ns.inria.org/active-tags/web" uri="web.xsd"/>
  <uri name="http://ns.inria.org/active-tags/xcl" uri="xcl.xsd"/>
  <uri name="http://reflex.gforge.inria.fr/xunit.html" uri="xunit.xsd"/>
</catalog>
