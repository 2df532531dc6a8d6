<?xml version="1.0" encoding="UTF-8"?>
<!-- By name alone: the content would also match STEP, ZIP or XML. Globs ignore letter case. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ifc">
    <comment>IFC building model</comment>
    <icon name="wythe"/>
    <glob pattern="*.ifc" weight="60"/>
  </mime-type>
  <mime-type type="application/x-ifczip">
    <comment>Compressed IFC building model</comment>
    <icon name="wythe"/>
    <glob pattern="*.ifczip" weight="60"/>
  </mime-type>
  <mime-type type="application/x-ifcxml">
    <comment>IFC building model in XML</comment>
    <icon name="wythe"/>
    <glob pattern="*.ifcxml" weight="60"/>
  </mime-type>
</mime-info>
