<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>app.wythe.Wythe</id>
  <name>Wythe</name>
  <summary>View, inspect and check IFC building models</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT OR Apache-2.0</project_license>
  <description>
    <p>
      Wythe opens IFC building models quickly, and says what it could not read. Walk the spatial tree, read any
      element's properties, pull a wall apart into its layers, cut sections and measure.
    </p>
    <p>It also checks models against IDS, finds clashes, compares revisions, and reads and writes BCF topics.</p>
  </description>
  <launchable type="desktop-id">wythe.desktop</launchable>
  <provides>
    <binary>wythe</binary>
    <mediatype>application/x-ifc</mediatype>
    <mediatype>application/x-ifczip</mediatype>
    <mediatype>application/x-ifcxml</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
