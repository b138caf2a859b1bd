<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:template match="/order">
    <invoice number="{@id}" to="{customer}" units="{sum(item/@quantity)}"/>
  </xsl:template>
</xsl:stylesheet>
