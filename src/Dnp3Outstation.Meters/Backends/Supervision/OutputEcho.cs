using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Backends;

/// <summary>Shows commands as the status of outputs that the meter does not report, and times their pulses.</summary>
/// <remarks>
/// An output is steady, or runs a pulse train. A pulse command starts a train, and a timer moves it from edge to edge. The train ends at
/// its last edge, at the output's next command, or when the meter stops.
/// </remarks>
internal sealed class OutputEcho(MeterFeed feed)
{
    private readonly Dictionary<Slot, Train> _trains = [];

    public void Show(MeterCommand command, bool always)
    {
        lock (feed.Gate)
        {
            if (command is SetpointCommand setpoint && Target(setpoint.Quantity, always) is { } analog)
            {
                Set(analog, setpoint.Value);
            }
            else if (command is OutputCommand output && Target(output.Quantity, always) is { } slot)
            {
                Operate(slot, output);
            }
        }
    }

    /// <summary>Puts every pulsing output at rest. The caller holds the feed's lock.</summary>
    public void EndPulses()
    {
        foreach (var (slot, train) in _trains)
        {
            train.Timer?.Dispose();
            Set(slot, train.Command.State ? 0 : 1);
        }

        _trains.Clear();
    }

    private Slot? Target(Quantity quantity, bool always) => feed.Table.Find(quantity) is var slot && (always || !slot.IsSupplied)
        ? slot
        : null;

    private void Operate(Slot slot, OutputCommand command)
    {
        if (_trains.Remove(slot, out var replaced))
        {
            replaced.Timer?.Dispose();
        }

        if (command.Action is not (OutputAction.PulseOn or OutputAction.PulseOff))
        {
            Set(slot, command.State ? 1 : 0);
        }
        else if (command.Count > 0)
        {
            var train = new Train(command);
            _trains[slot] = train;
            Step(slot, train);
        }
    }

    private void Step(Slot slot, Train train)
    {
        lock (feed.Gate)
        {
            train.Timer?.Dispose();
            while (_trains.GetValueOrDefault(slot) == train)
            {
                var on = train.Command.State == (train.Edges % 2 == 0);
                train.Edges++;
                Set(slot, on ? 1 : 0);
                var wait = on ? train.Command.OnTime : train.Command.OffTime;
                if (train.Edges >= 2L * train.Command.Count)
                {
                    _trains.Remove(slot);
                }
                else if (wait > TimeSpan.Zero)
                {
                    // DNP3 can ask for a millisecond more than a timer can wait.
                    var limited = TimeSpan.FromMilliseconds(Math.Min(wait.TotalMilliseconds, uint.MaxValue - 1));
                    train.Timer = feed.Time.CreateTimer(_ => Step(slot, train), null, limited, Timeout.InfiniteTimeSpan);
                    return;
                }
            }
        }
    }

    private void Set(Slot slot, double value)
    {
        feed.Table.Echo(slot, value);
        feed.Distribute();
    }

    private sealed class Train(OutputCommand command)
    {
        public OutputCommand Command => command;

        public long Edges { get; set; }

        public ITimer? Timer { get; set; }
    }
}
