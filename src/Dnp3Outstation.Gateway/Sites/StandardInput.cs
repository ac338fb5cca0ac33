using Dnp3Outstation.Meters.Backends;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>A gateway's one <c>stdin</c> meter. It outlives every reload, since a thread that reads a console cannot be stopped.</summary>
/// <remarks>
/// The input is held until the first start or reload that has the meter has succeeded, and is read from then on. It is paused while a
/// reload replaces outstations.
/// </remarks>
internal sealed class StandardInput(GatewayOptions options)
{
    // A script that does not read its answers must not hold up a reload for ever.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource _released = new();
    private TextMeter? _meter;

    public TextMeter Meter =>
        _meter ??= new(new HeldReader(options.OpenInput ?? Console.OpenStandardInput, _released.Task), options.Output ?? Console.Out);

    /// <summary>
    /// Lets the meter read its first line, once every outstation runs. A line that was piped in early would otherwise be a starting
    /// value, with no event, for those that start after it.
    /// </summary>
    public void Release()
    {
        if (_meter is not null)
        {
            _released.TrySetResult();
        }
    }

    /// <summary>Leaves further lines unread while outstations are replaced, so that each line makes its event in all of them.</summary>
    public async Task WhilePausedAsync(Func<Task> change)
    {
        var paused = _meter is not null && await _meter.PauseAsync(LongestWait).ConfigureAwait(false) ? _meter : null;
        try
        {
            await change().ConfigureAwait(false);
        }
        finally
        {
            paused?.Resume();
        }
    }

    private sealed class HeldReader(Func<Stream> open, Task released) : TextReader
    {
        private StreamReader? _reader;

        private StreamReader Reader
        {
            get
            {
                released.Wait();
                return _reader ??= new(open(), detectEncodingFromByteOrderMarks: true);
            }
        }

        public override int Read() => Reader.Read();

        public override int Peek() => Reader.Peek();

        public override string? ReadLine() => Reader.ReadLine();
    }
}
