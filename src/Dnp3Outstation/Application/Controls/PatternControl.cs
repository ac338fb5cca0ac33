using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Application;

/// <summary>One pattern control block (g12v2), and the masks (g12v3) of the outputs that it is for. They share its one status.</summary>
internal static class PatternControl
{
    private const int Block = 2, Mask = 3;

    public static bool IsIn(FunctionCode function, ReadOnlySpan<byte> objects)
    {
        foreach (var header in new ObjectReader(function, objects))
        {
            if (header is { Group: Variations.RelayBlockGroup, Variation: Block or Mask })
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A control for each output that a mask names. Null if there is none, and the master has been told so.</summary>
    public static List<Control>? Read(in Request request, ControlRequest batch, ReadOnlySpan<byte> objects)
    {
        var controls = Parse(request.Station.Database[PointType.BinaryOutput], batch, objects, out var statusAt);
        if (controls is null)
        {
            request.Reply(Indications.ParameterError, request.ArrivedAt);
        }
        else if (controls.Count == 0)
        {
            var echo = objects.ToArray();
            echo[statusAt] = (byte)CommandStatus.FormatError;
            request.Reply(Indications.None, request.ArrivedAt, echo);
        }

        return controls is { Count: > 0 } ? controls : null;
    }

    /// <summary>The place of the first control to have failed, or else of the first to have been left without a status, or -1.</summary>
    public static int FirstFailure(List<Control> controls)
    {
        var first = controls.FindIndex(control => control.Status > CommandStatus.Success);
        return first >= 0 ? first : controls.FindIndex(control => control.Status is null);
    }

    /// <summary>Null unless the request is one block and then only masks.</summary>
    private static List<Control>? Parse(PointTable outputs, ControlRequest batch, ReadOnlySpan<byte> objects, out int statusAt)
    {
        statusAt = 0;
        var reader = new ObjectReader(batch.Function, objects);
        if (!reader.MoveNext() || reader.Current is not { Group: Variations.RelayBlockGroup, Variation: Block, Count: 1 } block
            || reader.Offset == objects.Length)
        {
            return null;
        }

        statusAt = reader.Offset - 1;
        batch.Qualifier = block.Qualifier;
        SortedSet<int> indices = [];
        while (reader.MoveNext())
        {
            if (reader.Current is not { Group: Variations.RelayBlockGroup, Variation: Mask } mask)
            {
                return null;
            }

            for (var n = 0; n < mask.Count; n++)
            {
                if (mask.ValueAt(n).Value != 0)
                {
                    indices.Add(mask.IndexAt(n));
                }
            }
        }

        var fields = block.ValueAt(0);
        List<Control> controls = [];
        foreach (var index in indices)
        {
            var slot = outputs.SlotOf(index);
            var command = slot < 0 ? null : new BinaryCommand(batch, outputs.Points[slot].Handle, fields.Relay!.Value);
            controls.Add(new(PointType.BinaryOutput, index, statusAt, command, ControlFunction.RefusalByStatus(fields)));
        }

        return controls;
    }
}
