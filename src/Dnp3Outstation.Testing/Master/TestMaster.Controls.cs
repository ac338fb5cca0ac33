using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Testing;

public sealed partial class TestMaster
{
    private static readonly TimeSpan DeliveryCheckInterval = TimeSpan.FromMilliseconds(5);

    /// <summary>Select before operate. The operate is sent only if the select succeeds.</summary>
    /// <inheritdoc cref="DirectOperateAsync" path="/remarks"/>
    public async Task<ControlAnswer> SelectAndOperateAsync(Control control, CancellationToken cancellationToken = default)
    {
        var selection = await SelectAsync(control, cancellationToken).ConfigureAwait(false);
        return selection.IsSuccess ? await OperateAsync(control, cancellationToken).ConfigureAwait(false) : selection;
    }

    /// <summary>Sends only the select.</summary>
    /// <inheritdoc cref="DirectOperateAsync" path="/remarks"/>
    public Task<ControlAnswer> SelectAsync(Control control, CancellationToken cancellationToken = default) =>
        ControlAsync(FunctionCode.Select, control, cancellationToken);

    /// <summary>Sends only the operate, which a select must have come just before.</summary>
    /// <inheritdoc cref="DirectOperateAsync" path="/remarks"/>
    public Task<ControlAnswer> OperateAsync(Control control, CancellationToken cancellationToken = default) =>
        ControlAsync(FunctionCode.Operate, control, cancellationToken);

    /// <summary>Operates with no select.</summary>
    /// <remarks>A control that is unanswered or cancelled aborts the connection, so that it cannot still arrive later.</remarks>
    public Task<ControlAnswer> DirectOperateAsync(Control control, CancellationToken cancellationToken = default) =>
        ControlAsync(FunctionCode.DirectOperate, control, cancellationToken);

    private async Task<ControlAnswer> ControlAsync(FunctionCode step, Control control, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(control);
        var objects = control.ToOctets();
        return new(step, objects, await RequestAsync(step, objects, null, cancellationToken).ConfigureAwait(false));
    }

    // TCP goes on repeating a lost segment for minutes after an orderly close, and the breaker would move when nobody expects it.
    private async Task<T> AbortingControlsAsync<T>(FunctionCode function, Func<Task<T>> exchange)
    {
        if (function is < FunctionCode.Select or > FunctionCode.DirectOperateNoAck)
        {
            return await exchange().ConfigureAwait(false);
        }

        Link.Line.DiscardOnClose(true);
        try
        {
            var result = await exchange().ConfigureAwait(false);
            Link.Line.DiscardOnClose(false);
            return result;
        }
        catch (NotAuthenticatedException)
        {
            Link.Line.DiscardOnClose(false);
            throw;
        }
        catch
        {
            await DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    // With no answer to wait for, only TCP's own acknowledgement shows that a request has left for good.
    private async Task AwaitDeliveryAsync(CancellationToken cancellationToken)
    {
        var started = Time.GetTimestamp();
        while (!Link.Line.IsDelivered())
        {
            if (Time.GetElapsedTime(started) >= Options.Patience)
            {
                throw new IOException($"The connection to {Link} failed: the request was not acknowledged.");
            }

            await Task.Delay(DeliveryCheckInterval, cancellationToken).ConfigureAwait(false);
        }
    }
}
