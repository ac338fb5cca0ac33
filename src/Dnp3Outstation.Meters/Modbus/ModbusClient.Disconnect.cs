namespace Dnp3Outstation.Meters.Modbus;

public sealed partial class ModbusClient
{
    /// <summary>Closes the line after the request in progress, so that another client can have it. The next request opens it.</summary>
    internal async Task DisconnectAsync()
    {
        await _turn.TakeAsync(isUrgent: true, CancellationToken.None).ConfigureAwait(false);
        try
        {
            await CloseAsync().ConfigureAwait(false);
        }
        finally
        {
            _turn.Release();
        }

        await SocketLoop.Leave();
    }
}
