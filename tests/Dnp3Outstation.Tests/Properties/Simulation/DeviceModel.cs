using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>
/// The device behind the outstation, on a link that drops. While the link is down a write waits in it, as it would in a socket, and
/// arrives when the link returns unless it has been cancelled. Each control has a value of its own, by which the device judges it: it
/// may arrive at most once, and never after its failure was answered or after a later control.
/// </summary>
/// <param name="noteAnswers">Makes everything that the outstation has sent so far known to <see cref="Answered"/>.</param>
internal sealed class DeviceModel(Action noteAnswers)
{
    private readonly Dictionary<int, Control> _controls = [];
    private readonly List<Write> _inLink = [];
    private readonly Queue<TaskCompletionSource<CommandStatus>> _slowAnswers = new();

    // The outstation would swallow an exception from a handler, so faults are kept for later.
    private readonly List<string> _faults = [];
    private int _latestArrived = -1;
    private bool _isLinkDown;

    public int Delayed { get; private set; }

    public int Cancelled { get; private set; }

    /// <summary>A request that may operate has reached the outstation.</summary>
    public void Allow(int value, int sequence) => _controls.TryAdd(value, new(_controls.Count, sequence));

    /// <summary>The master has sent a new request, so an answer with its sequence is about no earlier control of this value.</summary>
    public void Supersede(int value, int sequence)
    {
        if (_controls.TryGetValue(value, out var control) && control.Sequence == sequence)
        {
            _controls[value] = control with { Sequence = -1 };
        }
    }

    public bool HasArrived(int value) => _controls.GetValueOrDefault(value) is { HasArrived: true };

    public void Answered(int value, int sequence, int status)
    {
        if (status != 0 && _controls.TryGetValue(value, out var control) && control.Sequence == sequence)
        {
            control.HasFailed = true;
        }
    }

    public ValueTask<CommandStatus> WriteAsync(int value, CancellationToken cancellationToken)
    {
        var answer = new TaskCompletionSource<CommandStatus>();
        if (_isLinkDown)
        {
            var write = new Write(value, answer, new(), cancellationToken);
            _inLink.Add(write);
            cancellationToken.Register(write.Aborted.SetResult);
        }
        else
        {
            Arrive(value, answer);
        }

        return new(answer.Task);
    }

    public void SetLink(bool isUp)
    {
        _isLinkDown = !isUp;
        while (isUp && _inLink is [var write, ..])
        {
            _inLink.RemoveAt(0);
            if (write.Aborted.Task.IsCompleted)
            {
                Cancelled++;
                continue;
            }

            Delayed++;
            Arrive(write.Value, write.Answer);
        }
    }

    /// <summary>A stopping outstation runs the callbacks of its tokens on other threads.</summary>
    public Task WhenAborted() =>
        Task.WhenAll(_inLink.Where(write => write.Token.IsCancellationRequested).Select(write => write.Aborted.Task));

    public void GiveSlowAnswer()
    {
        if (_slowAnswers.TryDequeue(out var answer))
        {
            answer.SetResult(CommandStatus.Success);
        }
    }

    public void Check() => Assert.Empty(_faults);

    private void Arrive(int value, TaskCompletionSource<CommandStatus> answer)
    {
        noteAnswers();
        var control = _controls.GetValueOrDefault(value);
        var fault = control switch
        {
            null => "without its select",
            { HasArrived: true } => "twice",
            { HasFailed: true } => "after its failure was answered",
            _ => control.Order < _latestArrived ? "after a later control" : null,
        };
        if (fault is null)
        {
            control!.HasArrived = true;
            _latestArrived = control.Order;
        }
        else
        {
            _faults.Add($"Control {value} reached the device {fault}.");
        }

        if (value % 4 == 0)
        {
            _slowAnswers.Enqueue(answer);
        }
        else
        {
            answer.SetResult(CommandStatus.Success);
        }
    }

    private sealed record Write(
        int Value, TaskCompletionSource<CommandStatus> Answer, TaskCompletionSource Aborted, CancellationToken Token);

    private sealed record Control(int Order, int Sequence)
    {
        public bool HasArrived { get; set; }

        public bool HasFailed { get; set; }
    }
}
