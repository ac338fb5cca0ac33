using System.Globalization;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>One control of a request.</summary>
public abstract class Command
{
    private const int Open = -1;

    private int _status = Open;

    private protected Command(ControlRequest request, Point point)
    {
        Request = request;
        Point = point;
    }

    /// <summary>The request that it is part of.</summary>
    public ControlRequest Request { get; }

    /// <summary>The output.</summary>
    public Point Point { get; }

    /// <summary>The result, or null while there is none.</summary>
    public CommandStatus? Status => Volatile.Read(ref _status) is not Open and var status ? (CommandStatus)status : null;

    /// <summary>What a command event records, and the output's status shows.</summary>
    internal abstract double? Setting { get; }

    /// <summary>
    /// Sets the command's status. Only the first call counts, so a handler that has timed out cannot change what the master was told.
    /// </summary>
    public void Complete(CommandStatus status) =>
        Interlocked.CompareExchange(ref _status, Math.Min((int)status, (int)CommandStatus.Undefined), Open);

    /// <summary>
    /// Returns whether the command may be executed now. It may not if it already has a status. It is completed with LOCAL if the outstation
    /// has gone into local mode, and with PROCESSING_LIMITED if less than <see cref="Options.OutstationOptions.MinControlTime"/> is left.
    /// The outstation calls this before it calls a handler. A handler that operates several commands in turn should call it before each.
    /// </summary>
    public bool TryBegin()
    {
        if (Status is null && Request.Obstacle?.Invoke() is { } refusal)
        {
            Complete(refusal);
        }

        return Status is null;
    }
}

/// <summary>A control relay output block (CROB, g12v1). A write of a binary output also arrives as one, with a latch code.</summary>
public sealed class BinaryCommand : Command
{
    internal BinaryCommand(ControlRequest request, Point point, Crob block)
        : base(request, point)
    {
        Code = block.Code;
        Count = block.Count;
        OnTime = TimeSpan.FromMilliseconds(block.OnTime);
        OffTime = TimeSpan.FromMilliseconds(block.OffTime);
    }

    /// <summary>The control code.</summary>
    public ControlCode Code { get; }

    /// <summary>True for latch on and close, false for latch off and trip, and null for any other code.</summary>
    public bool? State => Code.State;

    /// <summary>How many times to do it.</summary>
    public int Count { get; }

    /// <summary>How long a pulse is on.</summary>
    public TimeSpan OnTime { get; }

    /// <summary>How long it is off between pulses.</summary>
    public TimeSpan OffTime { get; }

    internal override double? Setting => State is { } state ? (state ? 1 : 0) : null;

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Point}: {Code}, count {Count}, on {(long)OnTime.TotalMilliseconds} ms, off {(long)OffTime.TotalMilliseconds} ms";
}

/// <summary>An analog output block (g41).</summary>
public sealed class AnalogCommand : Command
{
    internal AnalogCommand(ControlRequest request, Point point, double value, int variation)
        : base(request, point)
    {
        Value = value;
        Variation = variation;
    }

    /// <summary>The set-point. It is always a finite number.</summary>
    public double Value { get; }

    /// <summary>The variation of group 41 that carried it.</summary>
    public int Variation { get; }

    internal override double? Setting => Value;

    /// <inheritdoc/>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Point}: {Value}");
}
