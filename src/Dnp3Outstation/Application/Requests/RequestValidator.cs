using Dnp3Outstation.Application.Security;
using Dnp3Outstation.Application.Transfers;
using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Application;

/// <summary>Parses a whole request against the outstation's table, before any of it is executed.</summary>
internal static class RequestValidator
{
    /// <summary>Returns the errors, and the objects that cause them. Changes nothing.</summary>
    public static Indications Check(in Request request, ReadOnlySpan<byte> objects, bool isWhole, out ReadOnlySpan<byte> faulty)
    {
        faulty = objects;
        return request.IsBroadcast && !MayBeBroadcast(request.Function) ? Indications.FunctionNotSupported
            : !isWhole ? Indications.ParameterError
            : FileFunction.Concerns(request, objects) ? FileFunction.Check(request, objects)
            : Check(request.Session, request.Function, objects, ref faulty);
    }

    private static Indications Check(
        MasterSession session, FunctionCode function, ReadOnlySpan<byte> objects, ref ReadOnlySpan<byte> faulty)
    {
        var options = session.Station.Options;
        var table = options.AcceptedRequests;
        if (!table.Accepts(function)
            || (function is FunctionCode.EnableUnsolicited or FunctionCode.DisableUnsolicited && !session.Options.Unsolicited.Enabled))
        {
            return Indications.FunctionNotSupported;
        }

        if (function is FunctionCode.ColdRestart or FunctionCode.WarmRestart
            or FunctionCode.DelayMeasurement or FunctionCode.RecordCurrentTime)
        {
            return objects.IsEmpty ? Indications.None : Indications.ParameterError;
        }

        var reader = new ObjectReader(function, objects);
        var items = 0;
        for (var start = 0; reader.MoveNext(); start = reader.Offset)
        {
            var header = reader.Current;
            faulty = objects[start..reader.Offset];
            var error = session.Security is not null && header.Group is Variations.StatisticGroup or Variations.StatisticEventGroup
                ? SecurityStatistics.Check(function, header)
                : table.Check(function, header.Group, header.Variation, header.Qualifier);
            if (error != Indications.None)
            {
                return error;
            }

            items += 1 + (header.Body.IsEmpty ? 0 : header.Count);
            if (items > options.MaxObjectsPerRequest || (header.Count == 0 && header.Qualifier != Qualifier.All))
            {
                return Indications.ParameterError;
            }
        }

        faulty = objects[reader.Offset..];
        return reader.Fault switch
        {
            ObjectFault.None => items > 0 || function == FunctionCode.Read ? Indications.None : Indications.ParameterError,
            ObjectFault.UnknownObject => Indications.ObjectUnknown,
            _ => Indications.ParameterError,
        };
    }

    /// <summary>Only what needs no answer to be of use can be broadcast.</summary>
    private static bool MayBeBroadcast(FunctionCode function) => function is FunctionCode.Write
        or (>= FunctionCode.DirectOperateNoAck and <= FunctionCode.WarmRestart)
        or FunctionCode.EnableUnsolicited or FunctionCode.DisableUnsolicited or FunctionCode.AssignClass or FunctionCode.RecordCurrentTime;
}
