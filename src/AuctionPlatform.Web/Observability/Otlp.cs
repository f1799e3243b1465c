namespace AuctionPlatform.Web.Observability;

internal static class Otlp
{
    /// <summary>
    /// Whether the standard variables ask for a signal (TRACES, METRICS or LOGS). The exporter alone would send to
    /// localhost unasked.
    /// </summary>
    public static bool IsAskedFor(string signal)
    {
        if (Variable($"OTEL_{signal}_EXPORTER") is { } exporters)
        {
            var names = exporters.Split(',', StringSplitOptions.TrimEntries);
            return names.Contains("otlp", StringComparer.OrdinalIgnoreCase);
        }

        var endpoint = Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT") ?? Variable("OTEL_EXPORTER_OTLP_ENDPOINT");
        return endpoint is not null;
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
