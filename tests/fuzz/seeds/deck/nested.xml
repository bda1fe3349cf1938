<ParameterList>
  <ParameterList name="Mesh"><Parameter name="Cells" type="int" value="9"/></ParameterList>
  <ParameterList name="Rythmos">
    <ParameterList name="Integrator Settings">
      <Parameter name="Final Time" type="double" value="2"/>
      <Parameter name="Land On Final Time" type="bool" value="true"/>
      <Parameter name="Breakpoints" type="Array(double)" value="{0.5, 1}"/>
    </ParameterList>
    <ParameterList name="Stepper Settings">
      <ParameterList name="Stepper Selection">
        <Parameter name="Stepper Type" type="string" value="Implicit BDF"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
