using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AuctionPlatform.Cli;
using AuctionPlatform.Cli.Tests;
using AuctionPlatform.Server.Tests.Support;
using AuctionPlatform.Testing;

namespace AuctionPlatform.Server.Tests.Docs;

/// <summary>
/// A real bash, set up as the guides' first page leaves it. To spare a process for each command, <c>auction</c> asks
/// this process to run it, and <c>sleep</c> moves the clock.
/// </summary>
internal sealed partial class ReadersShell : IDisposable
{
    // Requests leave by bash's own output and replies come by its input, as fields that each end with a zero byte.
    private const string Prelude = """
        set -euo pipefail
        exec 3>&1 4<&0 >/dev/null </dev/null
        _receive() { IFS= read -r -d '' "$1" <&4; }
        _ask() {
          local _variables _status _output _error
          _variables=$(for _name in $(compgen -e AUCTION_); do printf '%s=%s\n' "$_name" "${!_name}"; done)
          printf '%s\0' "$_variables" "$#" "$@" >&3
          _receive _status; _receive _output; _receive _error
          printf %s "$_error" >&2; printf %s "$_output"
          return "$_status"
        }
        auction() { _ask auction "$@"; }
        sleep() { _ask sleep "$@"; }
        while _receive _sample; do eval "$_sample" > .printed 2>&1; printf '%s\0' '' 0 >&3; done
        """;

    private static readonly TimeSpan PauseInALoop = TimeSpan.FromMilliseconds(100);

    private readonly Scratch _folder;
    private readonly JumpingClock _clock;
    private readonly Process _bash;

    public ReadersShell(Scratch folder, TestNode node, JumpingClock clock)
    {
        _folder = folder;
        _clock = clock;
        var start = new ProcessStartInfo("bash", ["-c", Prelude])
        {
            WorkingDirectory = folder.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            StandardInputEncoding = new UTF8Encoding(),
            StandardOutputEncoding = Encoding.UTF8,
        };
        start.Environment.Clear();
        start.Environment["PATH"] = Environment.GetEnvironmentVariable("PATH");
        start.Environment["AUCTION_URL"] = node.Url.GetLeftPart(UriPartial.Authority);
        start.Environment["AUCTION_KEY"] = TestNode.OperatorKey;
        start.Environment["OPERATOR"] = TestNode.OperatorKey;
        _bash = Process.Start(start)!;
    }

    private string Printed => File.ReadAllText(_folder.PathOf(".printed"));

    /// <summary>Runs lines that must all succeed, and returns what they printed.</summary>
    public async Task<string> RunAsync(string lines)
    {
        var began = Stopwatch.GetTimestamp();
        await SendAsync(lines);
        while (await ReceiveRequestAsync() is ({ } variables, [var program, .. var arguments]))
        {
            Assert.True(Stopwatch.GetElapsedTime(began) < Wait.Timeout, $"This never ends:\n{lines}");
            var run = program == "sleep" ? await SleepAsync(arguments[0]) : await AuctionAsync(arguments, variables);
            await SendAsync($"{run.ExitCode}", run.Output, run.Error);
        }

        return Printed.Replace(_folder.Folder + '/', "", StringComparison.Ordinal);
    }

    public void Dispose()
    {
        _bash.Kill(entireProcessTree: true);
        _bash.WaitForExit();
        _bash.Dispose();
    }

    private async Task<Run> SleepAsync(string seconds)
    {
        _clock.Jump(TimeSpan.FromSeconds(int.Parse(seconds, CultureInfo.InvariantCulture)));
        await Task.Delay(PauseInALoop);
        return new(0, "", "");
    }

    // All tests share one working directory, so a file's name gets the reader's folder before it.
    private Task<Run> AuctionAsync(string[] arguments, string variables) =>
        Run.Of(
            Program.Commands(),
            [.. arguments.Select(word => FileName().IsMatch(word) ? _folder.PathOf(word) : word)],
            variables: variables
                .Split('\n')
                .Select(line => line.Split('=', 2))
                .Where(pair => pair is [_, not ""])
                .ToDictionary(pair => pair[0], pair => pair[1]),
            time: _clock
        );

    private async Task SendAsync(params string[] fields)
    {
        await _bash.StandardInput.WriteAsync(string.Concat(fields.Select(field => field + '\0')));
        await _bash.StandardInput.FlushAsync();
    }

    /// <summary>A request with no words says that the lines have ended.</summary>
    private async Task<(string Variables, string[] Words)> ReceiveRequestAsync()
    {
        var variables = await ReceiveFieldAsync();
        var words = new string[int.Parse(await ReceiveFieldAsync(), CultureInfo.InvariantCulture)];
        for (var place = 0; place < words.Length; place++)
        {
            words[place] = await ReceiveFieldAsync();
        }

        return (variables, words);
    }

    private async Task<string> ReceiveFieldAsync()
    {
        var field = new StringBuilder();
        var next = new char[1];
        while (await _bash.StandardOutput.ReadAsync(next) > 0)
        {
            if (next[0] == '\0')
            {
                return $"{field}";
            }

            field.Append(next[0]);
        }

        throw new InvalidOperationException($"A command failed:\n{Printed}");
    }

    [GeneratedRegex(@"^\./|^[\w-]+\.(archive|backup|csv|json|key|proof|pub|state)$")]
    private static partial Regex FileName();
}
