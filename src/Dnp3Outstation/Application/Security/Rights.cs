using Dnp3Outstation.Authentication;
using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Security;

/// <summary>Which requests must be signed, and who may sign them.</summary>
internal static class Rights
{
    private const byte OutputGroup = 10, FileGroup = Variations.FileGroup;

    public static bool IsCritical(AuthenticationOptions options, ReadOnlySpan<byte> request) => (FunctionCode)request[1] switch
    {
        FunctionCode.Confirm => false,
        FunctionCode.Read when Names(request, FileGroup) => true,
        FunctionCode.Read or (>= FunctionCode.Freeze and <= FunctionCode.FreezeAtTimeNoAck) or FunctionCode.InitializeData
            or FunctionCode.AssignClass or FunctionCode.DelayMeasurement => options.AlsoCritical.Contains((FunctionCode)request[1]),

        // Beyond these there is no function, and the answer is IIN2.0.
        var function => function <= FunctionCode.ActivateConfiguration,
    };

    // Read and write do other functions' work too: a write of group 10 moves an output, and a read of group 70 fetches a file.
    // An open to write already takes room on the disk, and locks the file against other writers.
    public static bool Allow(UserOptions user, ReadOnlySpan<byte> request) => (FunctionCode)request[1] switch
    {
        FunctionCode.Read when Names(request, FileGroup) => user.May(FunctionCode.OpenFile),
        FunctionCode.Write when Names(request, OutputGroup) => user.May(FunctionCode.Write) && user.May(FunctionCode.DirectOperate),
        FunctionCode.OpenFile when FileCodec.ReadWithHeader(request[2..]) is { Mode: FileOpenMode.Write or FileOpenMode.Append } =>
            user.May(FunctionCode.OpenFile) && user.May(FunctionCode.Write),
        var function => user.May(function),
    };

    private static bool Names(ReadOnlySpan<byte> request, byte group)
    {
        var reader = new ObjectReader((FunctionCode)request[1], request[2..]);
        while (reader.MoveNext())
        {
            if (reader.Current.Group == group)
            {
                return true;
            }
        }

        return reader.Current.Group == group;
    }
}
