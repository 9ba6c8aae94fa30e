<!-- A mirror, a sky, two lights with shadows, textures of both kinds, and glass. -->
<mujoco model="yard">
  <visual>
    <global offwidth="200" offheight="150"/>
    <quality shadowsize="1024"/>
  </visual>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1="0.5 0.7 0.9" rgb2="0.1 0.1 0.2" width="64" height="64"/>
    <texture name="tiles" type="2d" builtin="checker" rgb1="0.5 0.45 0.4" rgb2="0.3 0.3 0.35" width="128" height="128"/>
    <texture name="crate" type="cube" builtin="flat" mark="cross" rgb1="0.8 0.5 0.2" markrgb="1 1 1" width="32" height="32"/>
    <material name="floor" texture="tiles" texrepeat="6 6" reflectance="0.25"/>
    <material name="crate" texture="crate" texuniform="true"/>
  </asset>
  <worldbody>
    <light pos="-1.5 -1 3" dir="0.5 0.3 -1" diffuse="0.6 0.6 0.5"/>
    <light directional="true" pos="1 0 3" dir="-0.3 0.2 -1" diffuse="0.3 0.3 0.4"/>
    <geom type="plane" size="2 2 0.1" material="floor"/>
    <geom type="box" size="0.3 0.3 0.3" pos="-0.6 0.2 0.3" euler="0 0 25" material="crate"/>
    <geom type="capsule" size="0.12" fromto="0.1 0.4 0.2 0.7 0.6 0.9" rgba="0.8 0.2 0.2 1"/>
    <geom type="sphere" size="0.3" pos="0.4 -0.5 0.35" rgba="0.3 0.8 0.5 0.5"/>
  </worldbody>
</mujoco>
