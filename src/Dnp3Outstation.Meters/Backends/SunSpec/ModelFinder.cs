using System.Text;
using Dnp3Outstation.Meters.Modbus;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Meters.Backends.SunSpec;

/// <summary>A model of a device. <paramref name="Address"/> is that of its number, which its length follows.</summary>
internal readonly record struct ModelPlace(int Id, int Address, int Length);

/// <summary>The model to read, with the maker of the whole device and the serial number of the part that the model belongs to.</summary>
internal sealed record FoundModel(ModelPlace Place, string Maker, string Serial);

/// <summary>Finds the marker "SunS", and walks the chain of models after it.</summary>
/// <remarks>
/// The steps are: try each base address for the marker, read the chain's headers, choose a model, and read the maker and the serial
/// number. The chain ends at its end marker or at a refusal. Once the wanted model has been seen, silence ends it too.
/// </remarks>
internal sealed class ModelFinder(ModbusUnit unit, SunSpecOptions options, ILogger logger)
{
    public const int MostModels = 256;

    private const int Common = 1;
    private const int End = 0xFFFF;
    private const int MakerOffset = 0, SerialOffset = 48, TextLength = 16;

    private static readonly int[] UsualBases = [40000, 50000, 0];

    /// <exception cref="IOException">The device does not answer, or has no such model.</exception>
    public async Task<FoundModel> FindAsync(CancellationToken cancellationToken)
    {
        var chain = await WalkAsync(await FindBaseAsync(cancellationToken).ConfigureAwait(false), cancellationToken).ConfigureAwait(false);
        var chosen = Choose(chain) ?? throw new IOException(
            $"Unit {unit.Id} has the SunSpec models [{Numbers(chain)}], but {Wanted()} is not among them.");
        var commons = chain.FindAll(model => model.Id == Common && model.Address < chosen.Address);
        var maker = await ReadTextAsync(commons.FirstOrDefault(), MakerOffset, cancellationToken).ConfigureAwait(false);
        var serial = await ReadTextAsync(commons.LastOrDefault(), SerialOffset, cancellationToken).ConfigureAwait(false);
        logger.ModelFound(chosen.Id, chosen.Address, unit.Id, PlainText.Escape(maker), PlainText.Escape(serial));
        if (options.Model is null && chain.FindAll(model => model != chosen && IsCandidate(model)) is [_, ..] others)
        {
            logger.OtherModels(unit.Id, chosen.Id, Numbers(others));
        }

        return new(chosen, maker, serial);
    }

    private static string Numbers(IEnumerable<ModelPlace> models) => string.Join(", ", models.Select(model => model.Id));

    private string Wanted() => (options.Model is { } id ? $"model {id}" : "a meter or inverter model")
        + (options.Instance > 1 ? $" (instance {options.Instance})" : "");

    private bool IsCandidate(ModelPlace model) => options.Model is { } id ? model.Id == id : SunSpecModels.Ids.Contains(model.Id);

    private ModelPlace? Choose(List<ModelPlace> chain) =>
        chain.Where(IsCandidate).Cast<ModelPlace?>().ElementAtOrDefault(options.Instance - 1);

    private async Task<int> FindBaseAsync(CancellationToken cancellationToken)
    {
        int[] bases = options.BaseAddress is { } given ? [given] : UsualBases;
        List<ModbusException> doubts = [];
        foreach (var address in bases)
        {
            try
            {
                if (await ReadAsync(address, 2, cancellationToken).ConfigureAwait(false) is [0x5375, 0x6E53])
                {
                    return address;
                }
            }
            catch (ModbusException error) when (error.Failure != ModbusFailure.LineDown)
            {
                // Some devices stay silent about an address that they lack.
                doubts.AddRange(error.IsFinalRefusal ? [] : [error]);
            }
        }

        throw doubts.Count == bases.Length ? doubts[0] : new IOException(
            $"Unit {unit.Id} has no SunSpec marker at {string.Join(", ", bases)}. "
            + "Check the unit and that SunSpec is turned on in the device, or give sunspec.baseAddress.");
    }

    private async Task<List<ModelPlace>> WalkAsync(int marker, CancellationToken cancellationToken)
    {
        List<ModelPlace> chain = [];
        try
        {
            var address = marker + 2;
            while (address < ushort.MaxValue && chain.Count < MostModels)
            {
                var header = await ReadAsync(address, 2, cancellationToken).ConfigureAwait(false);
                if (header[0] is End or 0)
                {
                    break;
                }

                chain.Add(new(header[0], address, header[1]));
                address += 2 + header[1];
            }
        }
        catch (ModbusException error) when (error.IsFinalRefusal || Choose(chain) is not null)
        {
            // The end marker is missing. What comes after the chosen model cannot change the choice.
        }

        return chain;
    }

    private async Task<string> ReadTextAsync(ModelPlace common, int offset, CancellationToken cancellationToken)
    {
        List<byte> octets = [];
        try
        {
            for (var at = 0; at < TextLength && common.Length >= offset + TextLength; at += options.MaxRegisters)
            {
                var count = Math.Min(options.MaxRegisters, TextLength - at);
                var registers = await ReadAsync(common.Address + 2 + offset + at, count, cancellationToken).ConfigureAwait(false);
                octets.AddRange(registers.SelectMany(register => (byte[])[(byte)(register >> 8), (byte)register]));
            }
        }
        catch (ModbusException error) when (error.IsFinalRefusal)
        {
            return "";
        }

        return Encoding.UTF8.GetString([.. octets.TakeWhile(octet => octet != 0)]).Trim();
    }

    private Task<ushort[]> ReadAsync(int address, int count, CancellationToken cancellationToken) =>
        unit.ReadAsync(
            ModbusFunction.ReadHoldingRegisters, (ushort)address, count, unit.Options.Retries, isUrgent: false, cancellationToken);
}
