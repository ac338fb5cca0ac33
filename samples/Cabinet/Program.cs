using Cabinet;
using Dnp3Outstation;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

var profile = new Pm8000Profile(new() { Imports = [new() { Quantity = "relay.1" }, new() { Quantity = "relay.2" }] });
var builder = new OutstationBuilder(address: 10).ListenTcp(args.FirstOrDefault("127.0.0.1:20000"));
builder.UseProfile(profile, new SimulatedMeter());

// Two inputs of the cabinet's own, beside the meter's points.
var door = builder.Points.AddBinaryInput(100, "cabinet door");
var localSwitch = builder.Points.AddBinaryInput(101, "local switch");
builder.Configure(options => options with { LocalSwitch = new() { Name = "local switch" } });

// The meter's second relay is replaced by the cabinet's heater.
var heater = (BinaryOutput)profile.Map.Find(PointType.BinaryOutput, 1)!;
builder.OnControl(heater, async (command, cancellationToken) =>
{
    await Console.Out.WriteLineAsync(command.State == true ? "heater on" : "heater off");
    return CommandStatus.Success;
});

// The first stays the meter's, behind an interlock.
var interlock = new DoorInterlock { IsDoorOpen = true };
builder.OnControls(interlock);

await using var outstation = builder.Build();
outstation.Update(door, interlock.IsDoorOpen);
outstation.Update(localSwitch, false);
await outstation.RunAsync();
