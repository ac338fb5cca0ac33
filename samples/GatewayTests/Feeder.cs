using Dnp3Outstation;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace GatewayTests;

/// <summary>The gateway under test. It declares points and handlers, and leaves the channels to whoever runs it.</summary>
public sealed class Feeder
{
    public Feeder()
    {
        Amps = Builder.Points.AddAnalogInput(0, "amps", new() { Deadband = 5 });
        var breaker = Builder.Points.AddBinaryOutput(0, "breaker");
        Builder.OnControl(breaker, (command, _) => ValueTask.FromResult(Switch(command.State)));
    }

    public OutstationBuilder Builder { get; } = new(address: 10);

    public AnalogInput Amps { get; }

    public bool IsEarthed { get; set; }

    public bool IsClosed { get; private set; }

    private CommandStatus Switch(bool? close)
    {
        if (close is null)
        {
            return CommandStatus.NotSupported;
        }

        if (close.Value && IsEarthed)
        {
            return CommandStatus.Blocked;
        }

        IsClosed = close.Value;
        return CommandStatus.Success;
    }
}
