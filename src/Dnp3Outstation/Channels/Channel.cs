namespace Dnp3Outstation.Channels;

/// <summary>
/// A way for masters to reach outstations. Give one channel to several outstations and they share it by address: it opens with the
/// first to start and closes with the last to stop.
/// </summary>
public abstract class Channel
{
    private protected Channel()
    {
    }

    /// <summary>The channel's name, for logs and for <see cref="Options.MasterOptions.Channel"/>.</summary>
    public abstract string Name { get; }

    /// <summary>What has expired among its certificates and revocation lists, or soon will; or null.</summary>
    internal virtual string? ExpiryWarning(DateTimeOffset now) => null;

    /// <summary>Returns once masters can connect, and goes on serving in the background. May be called again after closing.</summary>
    /// <exception cref="ChannelException">The port or device cannot be opened.</exception>
    internal abstract ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken);

    /// <summary>Closes every connection, and returns once their receivers have been told and no thread or timer is left.</summary>
    internal abstract ValueTask CloseAsync();
}
