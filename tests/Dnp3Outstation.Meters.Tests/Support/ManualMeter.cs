using System.Collections.Concurrent;
using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Quantities;

namespace Dnp3Outstation.Meters.Tests.Support;

/// <summary>A backend that publishes what the test tells it to, and records its commands.</summary>
internal sealed class ManualMeter : IMeterBackend
{
    private volatile TaskCompletionSource _failure = new();
    private volatile MeterContext? _context;

    public SupervisionOptions Supervision { get; init; } = new() { StartupWait = TimeSpan.FromMinutes(1) };

    /// <summary>How commands end. By default resets are not supported, and the rest succeed.</summary>
    public Func<MeterCommand, CommandResult> Answer { get; set; } =
        command => command is ResetCommand ? CommandResult.NotSupported : CommandResult.Success;

    public ConcurrentQueue<MeterCommand> Commands { get; } = [];

    public int Runs { get; private set; }

    public MeterContext Context => _context ?? throw new InvalidOperationException("The meter has not been started.");

    /// <summary>Masters see the value when this returns.</summary>
    public void Set(Quantity quantity, double value) => Context.Publish(new Reading(quantity, value));

    public void Set(params (string Quantity, double Value)[] values) =>
        Context.Publish([.. values.Select(v => new Reading(v.Quantity, v.Value))]);

    /// <summary>Makes the present run throw.</summary>
    public void Fail() => _failure.SetException(new IOException("The line is dead."));

    public Task RunAsync(MeterContext context, CancellationToken cancellationToken)
    {
        (_failure, _context) = (new(TaskCreationOptions.RunContinuationsAsynchronously), context);
        var failure = _failure.Task;
        context.Publish();
        Runs++;
        return failure.WaitAsync(cancellationToken);
    }

    public ValueTask<CommandResult> ExecuteAsync(MeterCommand command, CancellationToken cancellationToken)
    {
        Commands.Enqueue(command);
        return new(Answer(command));
    }
}
