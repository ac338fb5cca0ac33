using Dnp3Outstation.Points;

namespace Dnp3Outstation.Handlers;

/// <summary>
/// Takes one freeze-and-clear through its handlers. A handler must clear its counts at the moment of the freeze, so the later ones are
/// called when an earlier one asks for the freeze, or else when it has accepted.
/// </summary>
internal sealed class ClearChain(HandlerSet handlers, ClearRequest request, CancellationToken cancellationToken)
{
    private readonly Func<ClearRequest, CancellationToken, ValueTask<bool>>[] _all =
        [.. handlers.Application.Clears, .. request.Counters.Any(handlers.IsOfDevice) ? handlers.Device.Clears : []];

    public async ValueTask<bool> RunAsync() => await RunFromAsync(0).ConfigureAwait(false);

    private async Task<bool> RunFromAsync(int number)
    {
        if (number == _all.Length)
        {
            return true;
        }

        cancellationToken.ThrowIfCancellationRequested();
        var later = new Lazy<Task<bool>>(() => RunFromAsync(number + 1));
        var shown = request.Counters.Where(counter => number < handlers.Application.Clears.Length || handlers.IsOfDevice(counter));
        var own = new ClearRequest(request.Source, [.. shown.Select(counter => (Counter)counter.Handle)], Freeze);
        try
        {
            return await _all[number](own, cancellationToken).ConfigureAwait(false) && await later.Value.ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (later.IsValueCreated && later.Value is { IsCompletedSuccessfully: true, Result: false })
        {
            return false;
        }

        void Freeze(UpdateBatch? alongWith)
        {
            if (later.Value.IsCompleted && !later.Value.GetAwaiter().GetResult())
            {
                throw new OperationCanceledException("Another handler has refused the freeze and clear.");
            }

            request.Freeze(alongWith);
        }
    }
}
