namespace Dnp3Outstation.Channels;

/// <summary>Serves masters over any <see cref="Stream"/> that can be read and written at the same time.</summary>
public sealed class StreamChannel : LineChannel
{
    private readonly Func<CancellationToken, ValueTask<Stream>> _open;

    /// <summary>Serves one stream until it ends.</summary>
    /// <param name="stream">An open stream.</param>
    /// <param name="options">The settings, or null for the defaults.</param>
    /// <param name="leaveOpen">True if the channel is never to dispose of the stream. Only then can it be started a second time.</param>
    /// <exception cref="ArgumentException">The stream cannot be both read and written, or an option is not valid.</exception>
    public StreamChannel(Stream stream, LineOptions? options = null, bool leaveOpen = false)
        : base("stream", options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        if (!stream.CanRead || !stream.CanWrite)
        {
            throw new ArgumentException("The stream is closed or one-way, but must be open for reading and writing.");
        }

        OwnsStream = !leaveOpen;
        var used = 0;
        _open = _ =>
        {
            var wasUsed = Interlocked.Exchange(ref used, 1) == 1;
            return !wasUsed || leaveOpen
                ? ValueTask.FromResult(stream)
                : throw new IOException("its stream was closed when the outstation last stopped");
        };
    }

    /// <summary>Serves the stream that a function opens, and calls the function again whenever that stream ends or fails.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public StreamChannel(Func<CancellationToken, ValueTask<Stream>> open, LineOptions? options = null)
        : base("stream", options)
    {
        ArgumentNullException.ThrowIfNull(open);
        _open = open;
        Reopens = true;
    }

    internal override bool Reopens { get; }

    internal override bool OwnsStream { get; } = true;

    /// <inheritdoc/>
    protected override ValueTask<Stream> OpenStreamAsync(TimeProvider time, CancellationToken cancellationToken) =>
        _open(cancellationToken);
}
