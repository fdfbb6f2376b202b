<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rotascope-project">
    <comment>Rotascope project</comment>
    <icon name="rotascope"/>
    <glob pattern="*.rotascope"/>
  </mime-type>
  <mime-type type="text/x-g2o">
    <comment>g2o pose graph</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.g2o"/>
  </mime-type>
  <mime-type type="text/x-toro-graph">
    <comment>TORO pose graph</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.toro"/>
    <magic priority="50">
      <match type="string" offset="0" value="VERTEX2 "/>
      <match type="string" offset="0" value="VERTEX3 "/>
    </magic>
  </mime-type>
</mime-info>
