using Dnp3Outstation;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Firmware;

/// <summary>The device as a master sees it. It opens no port, so tests can use it too.</summary>
public sealed class Feeder
{
    /// <summary>Declares the points. The function moves the real breaker, and is given true to close it.</summary>
    public Feeder(Func<bool, CancellationToken, Task> moveBreaker)
    {
        Amps = Builder.Points.AddAnalogInput(0, "amps", new() { Deadband = 5 });
        var breaker = Builder.Points.AddBinaryOutput(0, "breaker", new() { RequireSelect = true, ShowsCommands = true });
        Builder.OnControl(breaker, async (command, cancellationToken) =>
        {
            await moveBreaker(command.State == true, cancellationToken);
            return CommandStatus.Success;
        });
    }

    /// <summary>Takes the channels and the store.</summary>
    public OutstationBuilder Builder { get; } = new(address: 10);

    /// <summary>The load current. A change of more than 5 A is an event.</summary>
    public AnalogInput Amps { get; }
}
