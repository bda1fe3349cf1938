<ParameterList name="Rythmos">
  <Parameter name="Num Time Steps" type="int" value="20"/>
  <Parameter name="Stepper Type" type="string" value="BDF"/>
  <Parameter name="Step Control Strategy Type" type="string" value="ImplicitBDFRamping"/>
  <ParameterList name="Rythmos Step Control Strategy"/>
  <ParameterList name="Rythmos Stepper"/>
  <ParameterList name="Rythmos Integration Control"/>
  <ParameterList name="Rythmos Integrator"/>
</ParameterList>
