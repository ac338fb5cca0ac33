using Dnp3Outstation;
using Dnp3Outstation.Objects;

var builder = new OutstationBuilder(address: 10).ListenTcp(args.FirstOrDefault("127.0.0.1:20000"));
var volts = builder.Points.AddAnalogInput(0, "volts");
var breaker = builder.Points.AddBinaryOutput(0, "breaker", new() { ShowsCommands = true });
builder.OnControl(breaker, async (command, cancellationToken) =>
{
    await Console.Out.WriteLineAsync(command.State == true ? "closing" : "tripping");
    return CommandStatus.Success;
});

await using var outstation = builder.Build();
outstation.Update(volts, 230.5);
await outstation.RunAsync();
