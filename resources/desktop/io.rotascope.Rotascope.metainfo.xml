<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>io.rotascope.Rotascope</id>
  <name>Rotascope</name>
  <summary>Certifiable rotation averaging</summary>
  <metadata_license>CC0-1.0</metadata_license>
  <description>
    <p>
      Rotascope finds the camera orientations that best fit the relative rotations from structure from motion
      or SLAM, and proves them globally optimal by Lagrangian duality. It finds the false edges in a graph,
      shows them, and saves the graph without them. Guided lessons teach the theory on live scenes.
    </p>
  </description>
  <launchable type="desktop-id">rotascope.desktop</launchable>
  <provides>
    <binary>rotascope</binary>
    <binary>rotascope-cli</binary>
    <mediatype>application/x-rotascope-project</mediatype>
    <mediatype>text/x-g2o</mediatype>
    <mediatype>text/x-toro-graph</mediatype>
  </provides>
  <content_rating type="oars-1.1"/>
</component>
