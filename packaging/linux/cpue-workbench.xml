<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-cpue-project">
    <comment>CPUE Workbench project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="cpue-workbench"/>
    <glob pattern="*.cpue"/>
  </mime-type>
</mime-info>
