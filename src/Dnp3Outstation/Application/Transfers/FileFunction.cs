using Dnp3Outstation.Files;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application.Transfers;

/// <summary>
/// Turns file requests into jobs. They have a lane of their own and no place in <see cref="RequestOrder"/>, so that no poll, freeze or
/// control waits for a file.
/// </summary>
internal static class FileFunction
{
    public static bool Concerns(in Request request, ReadOnlySpan<byte> objects) => request.Station.Options.Files is not null
        && (request.Function is (>= FunctionCode.OpenFile and <= FunctionCode.GetFileInfo) or FunctionCode.AbortFile
            || (request.Function is FunctionCode.Read or FunctionCode.Write && objects is [FileObject.Group, ..]));

    /// <summary>A file request has exactly one object.</summary>
    public static Indications Check(in Request request, ReadOnlySpan<byte> objects)
    {
        if (request.IsBroadcast)
        {
            return Indications.FunctionNotSupported;
        }

        var errors = objects is [var group, var variation, var qualifier, ..]
            ? request.Station.Options.AcceptedRequests.Check(request.Function, group, variation, (Qualifier)qualifier)
            : Indications.None;
        return errors == Indications.None && FileCodec.ReadWithHeader(objects) is null ? Indications.ParameterError : errors;
    }

    public static void Execute(in Request request, ReadOnlySpan<byte> objects)
    {
        var asked = FileCodec.ReadWithHeader(objects)!;
        FileJob job = request.Function switch
        {
            FunctionCode.OpenFile => new OpenJob(request, asked),
            FunctionCode.Read => new ReadBlockJob(request, asked),
            FunctionCode.Write => new WriteBlockJob(request, asked),
            FunctionCode.DeleteFile => new DeleteJob(request, asked),
            FunctionCode.GetFileInfo => new InformationJob(request, asked),
            _ => new CloseJob(request, asked),
        };
        request.Station.Jobs.Add(job, request.StartedAt);
    }
}
