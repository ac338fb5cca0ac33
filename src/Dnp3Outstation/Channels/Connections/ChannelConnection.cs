using System.Net;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Channels;

/// <summary>
/// The life of a connection of any kind.
/// <code>
/// State      Event                                                      Next
/// Accepted   ServeAsync                                                 Serving
/// Serving    the peer, the protocol, a fault or the channel closes it   Ended, and the socket or stream is disposed of
/// Serving    HandOverAsync                                              Ended, the channel stops, and the caller has the stream
/// </code>
/// It can also end before it is served. Only the first cause of the end counts. The protocol is told of the end afterwards, on another
/// thread.
/// </summary>
internal abstract class ChannelConnection(ChannelRun run, IPEndPoint? remoteEndPoint) : Connection, IOccupant
{
    private readonly TaskCompletionSource<Ending> _ending = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private IReceiver? _receiver;

    public override string ChannelName => run.Name;

    public override IPEndPoint? RemoteEndPoint => remoteEndPoint;

    bool IOccupant.HasMaster => _receiver?.HasMaster ?? false;

    public bool HasEnded => _ending.Task.IsCompleted;

    /// <summary>Whether a master was using the connection when it ended.</summary>
    public bool ServedMaster { get; private set; }

    protected ChannelRun Run => run;

    /// <summary>Held around each call to <see cref="Receiver"/>, which is made only if the connection has not ended.</summary>
    protected Lock ReceiveLock { get; } = new();

    protected IReceiver Receiver => _receiver!;

    /// <summary>Introduces the connection to the protocol before its first wait, and completes when the connection is over.</summary>
    public async Task ServeAsync()
    {
        try
        {
            ChannelLog.Connected(run.Logger, this);
            _receiver = run.Context.Accept(this);
            using var stopping = run.Stopping.UnsafeRegister(static self => ((Connection)self!).Close("the channel closed"), this);
            StartReceiving();
            await _ending.Task.ConfigureAwait(false);
        }
        catch (Exception exception)
        {
            Fault(exception);
        }

        var ending = await _ending.Task.ConfigureAwait(false);
        lock (ReceiveLock)
        {
            StopReceiving();
        }

        if (ending.HandedOver)
        {
            // Before returning, or the channel would take this for a lost connection and open another.
            run.BeginStop();
        }
        else
        {
            Release();
        }

        ServedMaster = _receiver?.HasMaster ?? false;
        _receiver?.Closed();
        ChannelLog.Disconnected(run.Logger, ending.Level, this, ending.Reason);
    }

    public override async ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var ending = new Ending("handed over to the application, so DNP3 stops on this channel", LogLevel.Information, HandedOver: true);
        var wasOpen = _ending.TrySetResult(ending);
        if (!wasOpen)
        {
            throw new IOException($"{this}: the connection has closed.");
        }

        try
        {
            await run.StopAsync().ConfigureAwait(false);
            return await DetachAsync(cancellationToken).ConfigureAwait(false);
        }
        catch
        {
            Release();
            throw;
        }
    }

    public void Evict() => Fail("it was idle with no master, and a new connection needed its place");

    public override string ToString() => remoteEndPoint is null ? run.Name : $"{run.Name}, peer {remoteEndPoint}";

    internal override void Close(string reason) => _ending.TrySetResult(new(reason, LogLevel.Information));

    /// <summary>Closes with a warning.</summary>
    protected void Fail(string reason) => _ending.TrySetResult(new(reason, LogLevel.Warning));

    /// <summary>Closes after a fault of ours, which must cost one connection and not a thread that others share.</summary>
    protected void Fault(Exception exception)
    {
        ChannelLog.Failed(run.Logger, run.Name, exception);
        Fail(ChannelLog.Cause(exception));
    }

    protected abstract void StartReceiving();

    /// <summary>Runs under <see cref="ReceiveLock"/>, once the connection has ended.</summary>
    protected abstract void StopReceiving();

    /// <summary>Disposes of the socket or stream. Never throws.</summary>
    protected abstract void Release();

    /// <summary>Sends what is still queued, and gives up the socket or stream.</summary>
    protected abstract ValueTask<Stream> DetachAsync(CancellationToken cancellationToken);

    private sealed record Ending(string Reason, LogLevel Level, bool HandedOver = false);
}
