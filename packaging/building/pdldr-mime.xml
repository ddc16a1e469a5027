<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-pdldr">
    <comment>PDLDR project</comment>
    <sub-class-of type="application/json"/>
    <icon name="pdldr"/>
    <glob pattern="*.pdldr"/>
  </mime-type>
</mime-info>
