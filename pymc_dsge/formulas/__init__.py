"""Expression trees and their arithmetic, which model files and MATLAB share."""
