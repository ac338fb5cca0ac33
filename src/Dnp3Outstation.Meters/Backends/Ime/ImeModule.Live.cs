using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Meters.Backends.Ime;

public sealed partial class ImeModule
{
    private const ushort RatioRegisters = 0x1200;
    private const double LiveDistortionUnit = 0.1;

    // Each block holds its powers together with their signs, so the two are always of the same moment.
    private static readonly (ushort Address, int Words)[] LiveBlocks = [(0x1000, 0x2C), (0x102C, 0x24), (0x106F, 1)];

    private volatile bool _hasRatios;

    /// <summary>
    /// Reads the transformer ratios, and gives the scale that follows from them. Null when the meter has no such registers.
    /// </summary>
    public async Task<ImeScale?> ReadScaleAsync(CancellationToken cancellationToken = default)
    {
        if (await ReadIfPresentAsync(RatioRegisters, 2, cancellationToken).ConfigureAwait(false) is not [var current, var voltageTenths])
        {
            // Taking the ratio as 1 for a while would send energies that are wrong by powers of ten.
            return _hasRatios ? throw Nonsense(RatioRegisters, "the meter gave its transformer ratios before, and now refuses them") : null;
        }

        _hasRatios = true;
        return current > 0 && voltageTenths > 0
            ? new ImeScale((double)current * voltageTenths / 10)
            : throw Nonsense(RatioRegisters,
                $"{current} and {voltageTenths} tenths are not transformer ratios; give the ratio as a setting");
    }

    /// <summary>
    /// Reads the meter's present values in base units, with signs: import is positive. Fields that the meter does not have are left
    /// out, and so is a power whose sign is neither 0 nor 1.
    /// </summary>
    /// <param name="scale">What <see cref="ReadScaleAsync"/> gave. Harmonic distortion is always in tenths of a percent here.</param>
    /// <param name="cancellationToken">Cancels the request.</param>
    public async Task<IReadOnlyDictionary<ImeField, double>> ReadLiveAsync(ImeScale scale, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(scale);
        scale = scale with { DistortionUnit = LiveDistortionUnit };
        Dictionary<ImeField, double> values = [];
        foreach (var (address, count) in LiveBlocks)
        {
            if (await ReadIfPresentAsync(address, count, cancellationToken).ConfigureAwait(false) is not { } words)
            {
                break;
            }

            foreach (var info in ImeFieldInfo.All.Where(info => info.LiveRegister >= address && info.LiveRegister < address + count))
            {
                var at = info.LiveRegister - address;
                var magnitude = scale.ToValue(info.Field, info.Words == 2 ? Join(words.AsSpan(at)) : words[at]);
                var sign = info.SignRegister is { } register ? words[register - address] : 0;
                if (sign <= 1)
                {
                    values[info.Field] = sign == 0 ? magnitude : 0 - magnitude;
                }
            }
        }

        return values;
    }

    private async Task<ushort[]?> ReadIfPresentAsync(ushort address, int count, CancellationToken cancellationToken)
    {
        try
        {
            return await Unit.ReadHoldingRegistersAsync(address, count, cancellationToken).ConfigureAwait(false);
        }
        catch (ModbusException error) when (error.Code is ModbusExceptionCode.IllegalDataAddress or ModbusExceptionCode.IllegalDataValue)
        {
            return null;
        }
    }
}
