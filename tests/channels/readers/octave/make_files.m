% Octave wrote the files in this folder with: octave make_files.m
save_header_format_string("# Created by Octave");
H = permute(reshape((0:89) * (1 + 0.5i) + 1i, [2 3 3 5]), [3 2 1 4]);
K = 3; snr_db = 0:5:40; note = "measured"; active = true(3); f = @(x) x + K;
save("draws.mat", "K", "note", "f", "H", "snr_db", "active");
G = single([1, 0.5 + 0.25i; 0.25 - 0.5i, 1i]); counts = int32([1 2 3; 4 5 6]); D = 2i * eye(2);
S = sparse([1 0; 0 2]);
save("matrices.txt", "S", "G", "counts", "D");
sim.name = "a"; sim.ch.H = H; sim.sizes = {H(:, :, 1, 1), [1i 2 3]};
runs(1).H = H; runs(2).H = 2 * H;
save("nested.mat", "sim", "runs");
save("-v7", "nested_v7.mat", "sim", "runs");
csvwrite("csvwrite.csv", double(G));
% Types that hold other variables in ways of their own, and others that hold none.
index = find([1 0 1]);
c = {index, "a", @(x) x + K, 1:3, eye(2)(:, [2 1]), [], "", true, int8(1), sparse(1i), H, 2 * H};
save("mixed.mat", "c");
% Each file has H twice.
G = [1, 0.5 + 0.25i; 0.25 - 0.5i, 1i];
for format = {"text", "z", "v4", "v6", "v7"}
  name = ["appended_" format{1} ".mat"];
  H = 2 * G; save(["-" format{1}], name, "H", "K");
  H = G; save(["-" format{1}], "-append", name, "H");
end
