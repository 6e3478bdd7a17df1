<node>
  <!-- On the session bus, under the name io.github.edidd1.Session at /io/github/edidd1/Session: a user's profiles and
       rules. Monitors are named by their Id. A call that changes a file replies once the properties show the
       change. Errors are io.github.edidd1.Error. followed by InvalidValue, Failed, or a reason of the Control
       interface. -->
  <interface name="io.github.edidd1.Session">
    <!-- Each profile, by name: its name, whether it switches inputs, whether it applies itself when its monitors
         are connected, and the names of those monitors. -->
    <property name="Profiles" type="a(sbbas)" access="read"/>
    <!-- For each connected external monitor: "enabled" (b); "follow" (s), one of "panel", "day" and "light";
         "lowest" and "highest" (i), in percent; "offset" (i), the points that a change by hand has added; and
         "reason" (s), which says in English why it has its brightness. -->
    <property name="Rules" type="a{sa{sv}}" access="read"/>
    <!-- Whether the rule of any connected monitor is enabled. -->
    <property name="Automatic" type="b" access="read"/>
    <!-- What a rule can follow on this machine: "day", and "panel" and "light" if those are there. -->
    <property name="Sources" type="as" access="read"/>
    <!-- The day, for all monitors: "morning" (s), "sunrise" or a time such as "07:00"; "evening" (s), "sunset" or
         a time; "minutes" (i), how long each change takes; and "place" (s), latitude and longitude such as
         "52.5,13.4", or empty for those of the time zone. -->
    <property name="Day" type="a{sv}" access="read"/>
    <!-- For each connected monitor, the user's own names for its inputs, by their names in Inputs. -->
    <property name="InputNames" type="a{sa{ss}}" access="read"/>
    <!-- A line of English for each file that cannot be used, with its line and cause. Such a file is never
         overwritten. -->
    <property name="Problems" type="as" access="read"/>
    <!-- Saves the present settings under a name, in place of any profile of that name. The options are "monitors"
         (as), all that can be controlled if left out; "input" (b); and "automatic" (b). -->
    <method name="SaveProfile">
      <arg name="name" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>
    <!-- Sets the connected monitors as a profile has them. -->
    <method name="ApplyProfile">
      <arg name="name" type="s" direction="in"/>
    </method>
    <!-- Deletes a profile. -->
    <method name="DeleteProfile">
      <arg name="name" type="s" direction="in"/>
    </method>
    <!-- Says whether a profile applies itself when just its monitors are connected. -->
    <method name="SetProfileAutomatic">
      <arg name="name" type="s" direction="in"/>
      <arg name="automatic" type="b" direction="in"/>
    </method>
    <!-- Changes any of "enabled", "follow", "lowest" and "highest" for a monitor, or with an empty Id for all that
         are connected. That ends its offset. -->
    <method name="SetRule">
      <arg name="monitor" type="s" direction="in"/>
      <arg name="changes" type="a{sv}" direction="in"/>
    </method>
    <!-- Disables the rules of the connected monitors, or enables those that they have. If none has one yet, all
         follow the panel, or without one the day. -->
    <method name="SetAutomatic">
      <arg name="automatic" type="b" direction="in"/>
    </method>
    <!-- Changes any of the keys of Day. -->
    <method name="SetDay">
      <arg name="changes" type="a{sv}" direction="in"/>
    </method>
    <!-- Gives an input a name of up to 40 bytes, or with an empty one takes that away. -->
    <method name="SetInputName">
      <arg name="monitor" type="s" direction="in"/>
      <arg name="input" type="s" direction="in"/>
      <arg name="name" type="s" direction="in"/>
    </method>
  </interface>
</node>
