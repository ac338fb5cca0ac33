namespace Dnp3Outstation.Channels;

/// <summary>
/// The base class of channels that are a single stream, such as a serial line. All masters share the stream, and it is reopened when it
/// fails. Derive from it to add a medium.
/// </summary>
public abstract class LineChannel : Channel
{
    private ChannelRun? _run;

    /// <summary>Checks and keeps the options.</summary>
    /// <param name="defaultName">The name, unless the options give one.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    protected LineChannel(string defaultName, LineOptions? options)
    {
        Options = options ?? new();
        Options.Validate();
        Name = PlainText.Escape(Options.Name ?? defaultName);
    }

    /// <inheritdoc/>
    public sealed override string Name { get; }

    /// <summary>The channel's settings.</summary>
    public LineOptions Options { get; }

    internal virtual bool Reopens => true;

    internal virtual bool OwnsStream => true;

    internal TimeSpan? CurrentFrameSilence => Options.FrameSilence ?? DefaultFrameSilence;

    /// <summary>The idle time after which an incomplete frame is discarded, unless the options give one. Null means never.</summary>
    protected virtual TimeSpan? DefaultFrameSilence => null;

    internal sealed override async ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var run = new ChannelRun(Name, context);
        var first = await ConnectAsync(run, cancellationToken).ConfigureAwait(false);
        _run = run;
        run.Start(Reopens ? () => Options.Backoff.KeepConnectedAsync(run, () => ConnectAsync(run, run.Stopping), first) : first.ServeAsync);
    }

    internal sealed override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;

    internal TimeSpan TimeOnLine(int octets) => TimeToSend(octets);

    /// <summary>
    /// Opens the line. A failure stops the outstation from starting; later ones are logged and tried again. The channel keeps one
    /// read and at most one write pending on the stream, and disposes of it.
    /// </summary>
    /// <param name="time">The outstation's source of time.</param>
    /// <param name="cancellationToken">Cancelled when the channel closes.</param>
    protected abstract ValueTask<Stream> OpenStreamAsync(TimeProvider time, CancellationToken cancellationToken);

    /// <summary>How long a write occupies the line, delays included. Timeouts for the answer start after it. It must not block.</summary>
    protected virtual TimeSpan TimeToSend(int octets) => TimeSpan.Zero;

    private async ValueTask<ChannelConnection> ConnectAsync(ChannelRun run, CancellationToken cancellationToken)
    {
        try
        {
            return new LineConnection(run, this, await OpenStreamAsync(run.Time, cancellationToken).ConfigureAwait(false));
        }
        catch (Exception exception) when (exception is not ChannelException && !cancellationToken.IsCancellationRequested)
        {
            throw new ChannelException($"Cannot open {Name}: {ChannelLog.Cause(exception)}.", exception);
        }
    }
}
