<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE topology SYSTEM "hwloc2.dtd">
<topology version="2.0">
  <object type="Machine" os_index="0" gp_index="1" cpuset="0xff" complete_cpuset="0xff" nodeset="0x7" complete_nodeset="0x7" allowed_cpuset="0xff" allowed_nodeset="0x7">
    <object type="Package" os_index="0" gp_index="2" cpuset="0xf" complete_cpuset="0xf" nodeset="0x1" complete_nodeset="0x1">
      <object type="MemCache" gp_index="3" cpuset="0xf" complete_cpuset="0xf" nodeset="0x1" complete_nodeset="0x1" cache_size="1073741824" depth="1" cache_linesize="64" cache_associativity="1" cache_type="0">
        <object type="NUMANode" os_index="0" gp_index="100" cpuset="0xf" complete_cpuset="0xf" nodeset="0x1" complete_nodeset="0x1" local_memory="17179869184"/>
      </object>
      <object type="Core" os_index="0" gp_index="4" cpuset="0x3" complete_cpuset="0x3" nodeset="0x1" complete_nodeset="0x1">
        <object type="PU" os_index="0" gp_index="5" cpuset="0x1" complete_cpuset="0x1" nodeset="0x1" complete_nodeset="0x1"/>
        <object type="PU" os_index="1" gp_index="6" cpuset="0x2" complete_cpuset="0x2" nodeset="0x1" complete_nodeset="0x1"/>
      </object>
      <object type="Core" os_index="1" gp_index="7" cpuset="0xc" complete_cpuset="0xc" nodeset="0x1" complete_nodeset="0x1">
        <object type="PU" os_index="2" gp_index="8" cpuset="0x4" complete_cpuset="0x4" nodeset="0x1" complete_nodeset="0x1"/>
        <object type="PU" os_index="3" gp_index="9" cpuset="0x8" complete_cpuset="0x8" nodeset="0x1" complete_nodeset="0x1"/>
      </object>
    </object>
    <object type="Package" os_index="1" gp_index="10" cpuset="0xf0" complete_cpuset="0xf0" nodeset="0x6" complete_nodeset="0x6">
      <object type="NUMANode" os_index="1" gp_index="101" cpuset="0xf0" complete_cpuset="0xf0" nodeset="0x2" complete_nodeset="0x2" local_memory="1073741824"/>
      <object type="NUMANode" os_index="2" gp_index="102" cpuset="0xf0" complete_cpuset="0xf0" nodeset="0x4" complete_nodeset="0x4" local_memory="17179869184"/>
      <object type="Core" os_index="0" gp_index="11" cpuset="0x30" complete_cpuset="0x30" nodeset="0x6" complete_nodeset="0x6">
        <object type="PU" os_index="4" gp_index="12" cpuset="0x10" complete_cpuset="0x10" nodeset="0x6" complete_nodeset="0x6"/>
        <object type="PU" os_index="5" gp_index="13" cpuset="0x20" complete_cpuset="0x20" nodeset="0x6" complete_nodeset="0x6"/>
      </object>
      <object type="Core" os_index="1" gp_index="14" cpuset="0xc0" complete_cpuset="0xc0" nodeset="0x6" complete_nodeset="0x6">
        <object type="PU" os_index="6" gp_index="15" cpuset="0x40" complete_cpuset="0x40" nodeset="0x6" complete_nodeset="0x6"/>
        <object type="PU" os_index="7" gp_index="16" cpuset="0x80" complete_cpuset="0x80" nodeset="0x6" complete_nodeset="0x6"/>
      </object>
    </object>
  </object>
  <memattr name="Bandwidth" flags="5">
    <memattr_value target_obj_type="NUMANode" target_obj_gp_index="100" value="100000" initiator_cpuset="0xf"/>
  </memattr>
  <memattr name="Latency" flags="6">
    <memattr_value target_obj_type="NUMANode" target_obj_gp_index="100" value="95" initiator_cpuset="0xf"/>
    <memattr_value target_obj_type="NUMANode" target_obj_gp_index="102" value="300" initiator_cpuset="0xf0"/>
  </memattr>
</topology>
