using System.CommandLine;
using System.Net;

namespace AuctionPlatform.Cli;

/// <summary>A list of networks, from a flag or else a variable.</summary>
internal sealed class NetworksFlag(string name, string variable, string description)
{
    public Option<string[]> Option { get; } =
        new(name)
        {
            HelpName = "cidr",
            Description = $"{description}; repeat it, or separate several with ','. Default: {variable}, or none",
        };

    public IPNetwork[] Read(ParseResult call)
    {
        var (source, text) = call.GetValue(Option) is { Length: > 0 } given
            ? (Option.Name, string.Join(',', given))
            : (variable, Shell.Of(call).Variable(variable));
        return Array.ConvertAll(text?.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries) ?? [], network =>
            Parse(network)
            ?? throw new CommandException(
                $"{source} takes networks such as 10.1.0.0/16, or single addresses, and '{network}' is neither."
            )
        );
    }

    // .NET would read "10/8" as 0.0.0.10/8, so an IPv4 address must be written out.
    private static IPNetwork? Parse(string text)
    {
        var host = text.Split('/')[0];
        if (!IPAddress.TryParse(host, out var address))
        {
            return null;
        }

        var isWrittenOut = host.Contains(':', StringComparison.Ordinal) || host == address.ToString();
        if (!isWrittenOut)
        {
            return null;
        }

        if (host == text)
        {
            return new(address, 8 * address.GetAddressBytes().Length);
        }

        return IPNetwork.TryParse(text, out var network) ? network : null;
    }
}
