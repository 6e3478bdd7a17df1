<node>
  <!-- The interface of ddcutil-service, which edidd-session offers on the session bus. -->
  <interface name="com.ddcutil.DdcutilInterface">
    <method name="Detect">
      <arg name="flags" type="u" direction="in"/>
      <arg name="number_of_displays" type="i" direction="out"/>
      <arg name="detected_displays" type="a(iiisssqsu)" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="ListDetected">
      <arg name="flags" type="u" direction="in"/>
      <arg name="number_of_displays" type="i" direction="out"/>
      <arg name="detected_displays" type="a(iiisssqsu)" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetVcp">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="vcp_code" type="y" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="vcp_current_value" type="q" direction="out"/>
      <arg name="vcp_max_value" type="q" direction="out"/>
      <arg name="vcp_formatted_value" type="s" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetMultipleVcp">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="vcp_code" type="ay" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="vcp_current_value" type="a(yqqs)" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="SetVcp">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="vcp_code" type="y" direction="in"/>
      <arg name="vcp_new_value" type="q" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="SetVcpWithContext">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="vcp_code" type="y" direction="in"/>
      <arg name="vcp_new_value" type="q" direction="in"/>
      <arg name="client_context" type="s" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetVcpMetadata">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="vcp_code" type="y" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="feature_name" type="s" direction="out"/>
      <arg name="feature_description" type="s" direction="out"/>
      <arg name="is_read_only" type="b" direction="out"/>
      <arg name="is_write_only" type="b" direction="out"/>
      <arg name="is_rw" type="b" direction="out"/>
      <arg name="is_complex" type="b" direction="out"/>
      <arg name="is_continuous" type="b" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetCapabilitiesString">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="capabilities_text" type="s" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetCapabilitiesMetadata">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="model_name" type="s" direction="out"/>
      <arg name="mccs_major" type="y" direction="out"/>
      <arg name="mccs_minor" type="y" direction="out"/>
      <arg name="commands" type="a{ys}" direction="out"/>
      <arg name="capabilities" type="a{y(ssa{ys})}" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetDisplayState">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="GetSleepMultiplier">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="current_multiplier" type="d" direction="out"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="SetSleepMultiplier">
      <arg name="display_number" type="i" direction="in"/>
      <arg name="edid_txt" type="s" direction="in"/>
      <arg name="new_multiplier" type="d" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <method name="Restart">
      <arg name="text_options" type="s" direction="in"/>
      <arg name="syslog_level" type="u" direction="in"/>
      <arg name="flags" type="u" direction="in"/>
      <arg name="error_status" type="i" direction="out"/>
      <arg name="error_message" type="s" direction="out"/>
    </method>
    <signal name="ConnectedDisplaysChanged">
      <arg name="edid_txt" type="s"/>
      <arg name="event_type" type="i"/>
      <arg name="flags" type="u"/>
    </signal>
    <signal name="VcpValueChanged">
      <arg name="display_number" type="i"/>
      <arg name="edid_txt" type="s"/>
      <arg name="vcp_code" type="y"/>
      <arg name="vcp_new_value" type="q"/>
      <arg name="source_client_name" type="s"/>
      <arg name="source_client_context" type="s"/>
      <arg name="flags" type="u"/>
    </signal>
    <signal name="ServiceInitialized">
      <arg name="flags" type="u"/>
    </signal>
    <property name="AttributesReturnedByDetect" type="as" access="read"/>
    <property name="StatusValues" type="a{is}" access="read"/>
    <property name="DisplayEventTypes" type="a{is}" access="read"/>
    <property name="ServiceFlagOptions" type="a{is}" access="read"/>
    <property name="DdcutilVersion" type="s" access="read"/>
    <property name="ServiceInterfaceVersion" type="s" access="read"/>
    <property name="ServiceParametersLocked" type="b" access="read"/>
    <property name="DdcutilDynamicSleep" type="b" access="readwrite"/>
    <property name="DdcutilOutputLevel" type="u" access="readwrite"/>
    <property name="ServiceInfoLogging" type="b" access="readwrite"/>
    <property name="ServiceEmitConnectivitySignals" type="b" access="readwrite"/>
    <property name="ServiceEmitSignals" type="b" access="readwrite"/>
    <property name="ServicePollInterval" type="u" access="readwrite"/>
    <property name="ServicePollCascadeInterval" type="d" access="readwrite"/>
  </interface>
</node>
